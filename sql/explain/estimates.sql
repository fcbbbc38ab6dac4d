SELECT
    pathway, kind, chosen, why_not, kg, facility_id, source_id, category, region, district, material, species,
    destination, method, model, accidental, partial, formula, inputs, factor_id, factor_low_ratio, factor_high_ratio,
    citation, lineage
FROM estimates
WHERE year = $year AND substance = $substance
    AND ($facility IS NULL OR facility_id = $facility) AND ($region IS NULL OR region = $region)
    AND ($pathway IS NULL OR pathway = $pathway)
ORDER BY kind, pathway, chosen DESC, kg DESC, estimate_id;
