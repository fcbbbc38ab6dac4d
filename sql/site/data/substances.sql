-- The years say which files of ranks and of figures exist.
SELECT
    'register' AS file, substance, any_value(name_th) AS name_th, any_value(site_releases.prtr_no) AS prtr_no,
    file_of(substance) AS file_key,
    list(DISTINCT year ORDER BY year) AS years,
    coalesce(list(DISTINCT year ORDER BY year) FILTER (source_class = 'point'), []) AS facility_years
FROM site_releases LEFT JOIN substances USING (substance)
GROUP BY substance
ORDER BY substance;
