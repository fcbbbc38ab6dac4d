-- What stands behind each figure of the table moved: one row for each of its methods, files and inputs.
WITH behind AS MATERIALIZED (
    SELECT place, estimates.*
    FROM estimates JOIN moved USING (year, region, substance, pathway)
    WHERE chosen AND coalesce(estimates.facility_id, '') = coalesce(moved.facility_id, '')
        AND coalesce(estimates.category, '') = coalesce(moved.category, '')
), labels AS (
    SELECT DISTINCT
        file, concat_ws(CASE WHEN file ILIKE '%.zip' THEN '/' ELSE ', sheet ' END, file, sheet) AS label
    FROM files
)
SELECT place, 'method' AS part, '' AS estimate, '' AS name, concat_ws(' ', method, model) AS value FROM behind
UNION
SELECT place, 'file', '', '', file
FROM (SELECT place, regexp_replace(unnest(lineage), ':[\d,-]+$', '') AS label FROM behind) JOIN labels USING (label)
UNION
SELECT
    place, CASE WHEN key = 'factor' THEN 'factor' ELSE 'input' END,
    concat_ws(' ', source_id, material, inputs ->> 'process', nullif(species, substance), '(' || model || ')'), key,
    CASE WHEN type = 'VARCHAR' THEN value ->> '$' ELSE coalesce(format('{:.9g}', try_cast(value AS DOUBLE)), value::VARCHAR) END
FROM behind, json_each(inputs)
WHERE type NOT IN ('ARRAY', 'OBJECT');
