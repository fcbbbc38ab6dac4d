SELECT 'area-' || CASE region WHEN '' THEN 'nation' ELSE file_of(region) END AS file, *
FROM site_totals
ORDER BY region, substance, pathway, year;
