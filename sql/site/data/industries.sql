-- An industry code goes by its commonest description, which is only an example of it unless most facilities agree.
SELECT
    'register' AS file, industry_key, max(industry_code) AS industry_code,
    first(industry ORDER BY described DESC, industry) AS industry, 2 * max(described) <= sum(described) AS is_example
FROM (
    SELECT industry_key, industry_code, industry, count(industry) AS described
    FROM site_facilities
    WHERE industry_key IS NOT NULL
    GROUP BY ALL
)
GROUP BY industry_key
ORDER BY industry_key;
