SELECT
    facility_id, substance, species, pathway, kind, destination, source_id, method, model, accidental, partial, kg,
    chosen, why_not, formula, inputs, citation, lineage
FROM estimates
WHERE year = $year AND source_class = 'point' AND coalesce(facility_id = $facility, true) AND prtr_no IS NOT NULL
ORDER BY facility_id, chosen DESC, estimate_id;
