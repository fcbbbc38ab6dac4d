SELECT pathway, low_kg, high_kg
FROM (FROM regional_uncertainty UNION ALL BY NAME FROM national_uncertainty)
WHERE year = $year AND substance = $substance AND $facility IS NULL AND region IS NOT DISTINCT FROM $region
    AND ($pathway IS NULL OR pathway = $pathway);
