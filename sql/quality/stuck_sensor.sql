-- Readings that equal the one before. Those below the detection limit do so by nature, and a dozen may by chance.
SELECT
    year, facility_id, source_id, substance, pathway, kg * least(unchanged / valid, 1) AS kg,
    format(
        '{:.0f} readings, {:.0f} % of the valid ones, repeat the reading before. '
        || 'Ask whether the sensor was stuck, and for its calibration records.',
        unchanged, 100 * least(unchanged / valid, 1)
    ) AS message
FROM (
    SELECT *, log.unchanged_readings - log.below_limit_readings AS unchanged, log.readings * log.valid_h / log.logged_h AS valid
    FROM (
        SELECT *, from_json(inputs, '{
            "unchanged_readings": "DOUBLE", "below_limit_readings": "DOUBLE", "readings": "DOUBLE",
            "valid_h": "DOUBLE", "logged_h": "DOUBLE"
        }') AS log
        FROM new_estimates
        WHERE model = 'continuous_log' AND chosen
    )
), limits
WHERE unchanged > 12 AND 100 * unchanged >= unchanged_pct * valid;
