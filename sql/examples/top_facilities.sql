-- Which three facilities released the most of each listed substance to air in the latest year?
WITH top AS (
    SELECT substance, facility_id, sum(kg) AS kg, bool_or(partial) AS partial
    FROM releases
    WHERE source_class = 'point' AND pathway = 'air' AND prtr_no IS NOT NULL
        AND year = (SELECT max(year) FROM national_totals)
    GROUP BY substance, facility_id
    QUALIFY row_number() OVER (PARTITION BY substance ORDER BY sum(kg) DESC, facility_id) <= 3
)
SELECT substance, facility_id, name, region, kg, partial
FROM top JOIN facilities USING (facility_id)
ORDER BY substance, kg DESC;
