SELECT 'register' AS file, year, sector FROM sector_coverage WHERE status = 'not estimated' ORDER BY year, sector;
