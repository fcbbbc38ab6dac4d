SELECT
    'register' AS file, region, name, name_th,
    CASE WHEN region IN (SELECT region FROM site_totals) THEN file_of(region) END AS file_key
FROM regions
WHERE region <> 'unassigned' OR region IN (SELECT region FROM site_totals UNION SELECT region FROM site_facilities)
ORDER BY region;
