WITH sums AS (
    SELECT year, substance, pathway, sum(kg) AS kg FROM releases GROUP BY ALL
    UNION ALL SELECT year, substance, pathway, sum(point_kg + non_point_kg) FROM regional_totals GROUP BY ALL
    UNION ALL SELECT year, substance, pathway, kg FROM national_totals
    UNION ALL SELECT year, substance, pathway, kg FROM trends
)
SELECT year, substance, pathway, list(kg)
FROM sums
WHERE year >= getvariable('first_year')
GROUP BY ALL
HAVING count(*) != 4 OR max(kg) - min(kg) > 1e-9 * max(kg);
