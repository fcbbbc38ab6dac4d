SELECT file, sheet, rows_accepted FROM files WHERE rows_accepted < 0
UNION ALL
SELECT NULL, NULL, NULL
WHERE (SELECT coalesce(sum(rows_rejected), 0) FROM files) != (SELECT count(row) FROM rejected_rows);
