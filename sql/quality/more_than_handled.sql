-- More leaves than was used and produced. What burning a fuel forms was never handled, and is left out.
SELECT
    year, facility_id, substance, out_kg - in_kg AS kg,
    format(
        '{} kg was released, transferred or disposed of, but only {} kg was used and produced. '
        || 'Ask for the missing purchases, or whether the process forms it.',
        shown(out_kg), shown(in_kg)
    ) AS message
FROM (SELECT year, facility_id, substance, used_kg + produced_kg AS in_kg FROM new_handled WHERE used_kg IS NOT NULL)
JOIN (
    SELECT year, facility_id, substance, sum(unburnt_kg) AS out_kg, min(notable_kg) AS notable_kg FROM figures GROUP BY ALL
) USING (year, facility_id, substance)
WHERE out_kg > 1.01 * in_kg AND out_kg - in_kg >= notable_kg;
