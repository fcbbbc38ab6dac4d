-- The reviewers' page. A rejected row has no facility of its own, so it goes to the first of its cells that is one's id.
WITH rejected AS (
    SELECT *, row_number() OVER (ORDER BY file, sheet, line, reason) AS rank FROM rejected_rows
), cells AS (
    SELECT rank, trim(unnest(written), '" ') AS facility_id, generate_subscripts(written, 1) AS place
    FROM (SELECT rank, string_split(row, ',') AS written FROM rejected)
), owners AS (
    SELECT rank, arg_min(facility_id, place) AS facility_id FROM cells SEMI JOIN facilities USING (facility_id) GROUP BY rank
), items AS (
    SELECT
        facility_id, true AS rejected, rank, concat_ws(', ', file, sheet) AS file, line, reason AS message, row
    FROM rejected LEFT JOIN owners USING (rank)
    UNION ALL BY NAME
    SELECT
        facility_id, false AS rejected, rank, file, line, message,
        finding_id, code, year, source_id, region, substance, pathway, kg, accepted, accepted_reason
    FROM findings
)
SELECT items.*, name, name_th
FROM items LEFT JOIN facilities USING (facility_id)
ORDER BY min(rank) FILTER (NOT rejected) OVER (PARTITION BY facility_id), facility_id, rejected DESC, rank;
