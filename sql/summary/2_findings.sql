-- Findings
SELECT code, count(*) AS count, max(kg) AS largest_kg
FROM findings
WHERE NOT accepted
GROUP BY code
ORDER BY min(rank)
LIMIT 8;
