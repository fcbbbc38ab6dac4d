SELECT
    'facility-' || shard AS file, facility_id, name, name_th, region, district, subdistrict, address,
    industry_key, industry_code, industry, latitude, longitude
FROM site_facilities
ORDER BY facility_id;
