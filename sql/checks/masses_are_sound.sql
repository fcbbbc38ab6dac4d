-- A check returns the rows at fault. The warehouse is published only if none does.
SELECT facility_id, substance, year, kg, lineage FROM new_estimates WHERE kg IS NULL OR kg < 0 OR NOT isfinite(kg)
UNION ALL
SELECT facility_id, substance, year, kg, lineage FROM new_handled WHERE kg IS NULL OR kg < 0 OR NOT isfinite(kg)
UNION ALL
SELECT NULL, substance, year, kg, NULL FROM national_totals WHERE NOT isfinite(kg);
