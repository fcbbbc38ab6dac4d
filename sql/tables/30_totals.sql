-- Totals are tables, so that a query on them never reads the estimates.
CREATE TABLE regional_totals AS
SELECT
    year, region, substance, prtr_no, cas, pathway, kind,
    coalesce(sum(kg) FILTER (source_class = 'point'), 0) AS point_kg,
    coalesce(sum(kg) FILTER (source_class = 'non_point'), 0) AS non_point_kg,
    coalesce(sum(kg) FILTER (partial), 0) AS partial_kg,
    sum(kg) AS kg
FROM estimates
WHERE chosen
GROUP BY ALL
ORDER BY year, region, substance, pathway;
COMMENT ON TABLE regional_totals IS 'Each region''s total of a substance and pathway.';

CREATE TABLE national_totals AS
SELECT
    year, substance, prtr_no, cas, pathway, kind,
    sum(point_kg) AS point_kg, sum(non_point_kg) AS non_point_kg, sum(partial_kg) AS partial_kg, sum(kg) AS kg
FROM regional_totals
GROUP BY ALL
ORDER BY year, substance, pathway;
COMMENT ON TABLE national_totals IS 'The nation''s total of a substance and pathway, region unassigned included.';
