-- Findings
SELECT code, count(*) AS count FROM findings GROUP BY code ORDER BY count DESC, code LIMIT 8;
