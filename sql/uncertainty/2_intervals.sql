-- Error propagation: approach 1 of the 2006 IPCC Guidelines, volume 1, chapter 3, with each side of the interval
-- propagated apart so that a skewed factor keeps its skew.
CREATE TEMP TABLE intervals AS
WITH shared AS (
    SELECT
        year, region, substance, pathway,
        sum(kg * low) AS low_kg, sum(kg * high) AS high_kg, sum((kg * own) ** 2) AS own_kg2
    FROM error_groups
    WHERE year >= getvariable('first_year')
    GROUP BY year, region, substance, pathway, shared_error
)
SELECT
    year, region, substance, pathway,
    sqrt(sum(low_kg ** 2 + own_kg2)) AS below_kg, sqrt(sum(high_kg ** 2 + own_kg2)) AS above_kg
FROM shared
GROUP BY ALL;

CREATE TABLE regional_uncertainty AS
SELECT
    year, region, substance, prtr_no, pathway, kind, kg,
    greatest(kg - below_kg, 0) AS low_kg, kg + above_kg AS high_kg, mc_low_kg, mc_high_kg, partial_kg
FROM regional_totals
JOIN intervals USING (year, region, substance, pathway)
LEFT JOIN simulated_totals USING (year, region, substance, pathway)
ORDER BY year, region, substance, pathway;
COMMENT ON TABLE regional_uncertainty IS 'The 95 % interval of each regional total. It rests on uncertainty_assumptions.';

CREATE TABLE national_uncertainty AS
SELECT
    year, substance, prtr_no, pathway, kind, kg,
    greatest(kg - below_kg, 0) AS low_kg, kg + above_kg AS high_kg, mc_low_kg, mc_high_kg, partial_kg
FROM national_totals
JOIN (FROM intervals WHERE region IS NULL) USING (year, substance, pathway)
LEFT JOIN (FROM simulated_totals WHERE region IS NULL) USING (year, substance, pathway)
ORDER BY year, substance, pathway;
COMMENT ON TABLE national_uncertainty IS 'The 95 % interval of each national total. It rests on uncertainty_assumptions.';

-- A factor is the same in both years, so it moves the trend only as far as its share of the total has changed.
CREATE TABLE trend_uncertainty AS
WITH weighted AS (
    SELECT
        pair.year, base_year, substance, pathway, shared_error, low, high, own,
        part.kg / base_kg * CASE part.year WHEN pair.year THEN 1 ELSE -pair.kg / base_kg END AS sensitivity
    FROM year_pairs AS pair
    JOIN (FROM error_groups WHERE region IS NULL) AS part USING (substance, pathway)
    WHERE part.year IN (pair.year, base_year) AND base_kg > 0
), shared AS (
    SELECT
        year, base_year, substance, pathway,
        -sum(sensitivity * low) AS if_low, sum(sensitivity * high) AS if_high, sum((sensitivity * own) ** 2) AS own2
    FROM weighted
    GROUP BY year, base_year, substance, pathway, shared_error
), spread AS (
    SELECT
        year, base_year, substance, pathway,
        100 * sqrt(sum(least(if_low, if_high, 0) ** 2 + own2)) AS below_pct,
        100 * sqrt(sum(greatest(if_low, if_high, 0) ** 2 + own2)) AS above_pct
    FROM shared
    GROUP BY ALL
)
SELECT
    year, base_year, substance, prtr_no, pathway, kind, kg, base_kg, 100 * (kg - base_kg) / base_kg AS change_pct,
    greatest(change_pct - below_pct, -100) AS low_pct, change_pct + above_pct AS high_pct, mc_low_pct, mc_high_pct,
    partial
FROM year_pairs
JOIN spread USING (year, base_year, substance, pathway)
LEFT JOIN simulated_trends USING (year, base_year, substance, pathway)
ORDER BY year, substance, pathway, base_year;
COMMENT ON TABLE trend_uncertainty IS
    'The 95 % interval of each national change: since the year before (base_year = year - 1), and since the base year.';
COMMENT ON COLUMN trend_uncertainty.change_pct IS 'The change since base_year, as a percentage of base_kg.';
COMMENT ON COLUMN trend_uncertainty.low_pct IS 'Low end of the 95 % interval of change_pct, by error propagation.';
COMMENT ON COLUMN trend_uncertainty.high_pct IS 'High end of that interval.';
COMMENT ON COLUMN trend_uncertainty.mc_low_pct IS 'Low end by Monte Carlo; null if that was not run.';
COMMENT ON COLUMN trend_uncertainty.mc_high_pct IS 'High end by Monte Carlo; null if that was not run or found no bound.';
COMMENT ON COLUMN trend_uncertainty.partial IS 'Whether either year includes a partial log or is not closed.';
