-- How much of each substance's point releases in the latest year was measured?
SELECT
    substance, pathway, sum(kg) AS kg,
    round(100 * coalesce(sum(kg) FILTER (method = 'DM'), 0) / nullif(sum(kg), 0), 1) AS measured_pct
FROM releases
WHERE source_class = 'point' AND kind = 'release' AND year = (SELECT max(year) FROM national_totals)
GROUP BY ALL
ORDER BY kg DESC;
