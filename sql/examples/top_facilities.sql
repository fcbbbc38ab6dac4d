-- Which three facilities released the most of each listed substance to air in the latest year?
SELECT substance, facility_id, name, totals.region, kg, partial_kg
FROM facility_totals AS totals JOIN facilities USING (facility_id)
WHERE rank <= 3 AND pathway = 'air' AND prtr_no IS NOT NULL AND year = (SELECT max(year) FROM national_totals)
ORDER BY substance, rank, facility_id;
