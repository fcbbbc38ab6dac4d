-- Largest releases of listed substances in the latest year
SELECT year, substance, pathway, point_kg, non_point_kg, partial_kg, kg
FROM national_totals
WHERE kind = 'release' AND prtr_no IS NOT NULL AND year = (SELECT max(year) FROM national_totals)
ORDER BY kg DESC, substance
LIMIT 8;
