SELECT 'register' AS file, year FROM site_years ORDER BY year;
