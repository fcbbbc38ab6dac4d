SELECT 'facility-' || shard AS file, facility_id, year, substance, pathway, kg, accidental_kg, partial, methods, reason
FROM site_figures JOIN site_facilities USING (facility_id)
ORDER BY facility_id, substance, pathway, year;
