-- What the public site is made from. Every figure comes from the public views; other tables give only names.
CREATE TEMP MACRO file_of(name) AS md5(name)[:16];

CREATE TEMP TABLE site_facilities AS
SELECT
    *, coalesce(industry_code, industry) AS industry_key,
    (row_number() OVER (ORDER BY hex(facility_id)) - 1) // 200 AS shard
FROM public_facilities;

CREATE TEMP TABLE site_releases AS FROM public_releases;

CREATE TEMP TABLE site_years AS
SELECT DISTINCT year FROM site_releases;

-- A facility's methods are in the order of their shares.
CREATE TEMP TABLE site_figures AS
SELECT
    year, facility_id, region, substance, pathway,
    sum(kg) AS kg, sum(accidental_kg) AS accidental_kg, bool_or(partial) AS partial,
    string_agg(method, ' ' ORDER BY kg DESC, method) AS methods, min(reason) AS reason
FROM (
    SELECT
        year, facility_id, region, substance, pathway, method,
        sum(kg) AS kg, sum(kg) FILTER (accidental) AS accidental_kg, bool_or(partial) AS partial,
        min(withheld_reason) AS reason
    FROM site_releases
    WHERE source_class = 'point'
    GROUP BY ALL
)
GROUP BY ALL;

-- The nation is the region ''. A class of source with no estimate is null here, where the views have 0.
-- A change is given only between two whole years.
CREATE TEMP TABLE site_totals AS
WITH classes AS (
    SELECT
        year, coalesce(region, '') AS region, substance, pathway,
        sum(kg) FILTER (source_class = 'point') AS point_kg,
        sum(kg) FILTER (source_class = 'non_point') AS non_point_kg,
        coalesce(bool_or(partial), false) AS partial
    FROM site_releases
    GROUP BY GROUPING SETS ((year, substance, pathway), (year, substance, pathway, site_releases.region))
), totals AS (
    SELECT year, region, substance, pathway, kg, low_kg, high_kg, withheld_reason
    FROM public_regional_totals
    UNION ALL BY NAME
    SELECT
        year, '' AS region, substance, pathway, kg, low_kg, high_kg, withheld_reason, low_pct, high_pct,
        CASE WHEN NOT (partial OR previous_partial) THEN change_pct END AS change_pct
    FROM public_trends
)
SELECT * EXCLUDE (withheld_reason), withheld_reason AS reason
FROM totals JOIN classes USING (year, region, substance, pathway);
