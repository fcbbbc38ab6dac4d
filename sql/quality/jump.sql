-- A figure far from the facility's last one.
SELECT
    year, facility_id, substance, pathway, abs(kg - before_kg) AS kg,
    format(
        '{} kg, against {} kg in {}. Ask what changed: output, materials, controls or the way of estimating.',
        shown(kg), shown(before_kg), year_before
    ) AS message
FROM changes
WHERE NOT slipped(kg, before_kg) AND abs(kg - before_kg) >= notable_kg;
