SELECT 'register' AS file, shard, min(hex(facility_id)) AS first_hex FROM site_facilities GROUP BY shard ORDER BY shard;
