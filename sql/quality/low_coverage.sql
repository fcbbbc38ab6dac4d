-- A log with too few hours missing to be partial, and no declared hours to fill them: they count as nothing.
SELECT
    year, facility_id, source_id, substance, pathway, kg * (1 / coverage - 1) AS kg,
    format(
        'The log covers {:.1f} % of the year, and the other hours count as nothing. '
        || 'Ask whether the source ran then, and give the year''s hours in operations.',
        100 * coverage
    ) AS message
FROM (
    SELECT *, try_cast(inputs ->> 'coverage' AS DOUBLE) AS coverage, inputs ->> 'declared_h' AS declared_h
    FROM new_estimates
    WHERE basis = 'continuous_log' AND chosen
), limits
WHERE coverage > 0 AND 100 * coverage < coverage_pct AND declared_h IS NULL AND kg > 0;
