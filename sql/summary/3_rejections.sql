-- Commonest rejections
SELECT concat_ws(', sheet ', file, sheet) AS file, min(line) AS first_line, count(*) AS count, reason
FROM rejected_rows
GROUP BY ALL
ORDER BY count DESC, file, first_line
LIMIT 8;
