-- In each province, how much of the latest year's NOx came from facilities?
SELECT name AS province, point_kg, non_point_kg, round(100 * point_kg / nullif(kg, 0), 1) AS point_pct, partial_kg
FROM regional_totals JOIN regions USING (region)
WHERE substance = 'NOx' AND pathway = 'air' AND year = (SELECT max(year) FROM national_totals)
ORDER BY kg DESC;
