SELECT
    'facility-' || shard AS file, facility_id, name, name_th, region, district, district_th, subdistrict, address,
    industry_key, industry_code, industry, latitude, longitude
FROM site_facilities LEFT JOIN thai_districts USING (region, district)
ORDER BY facility_id;
