CREATE TABLE settings AS SELECT 1 AS format_version, * FROM staged_settings;
COMMENT ON TABLE settings IS 'The warehouse''s format and the main settings that it was built with. One row.';
COMMENT ON COLUMN settings.format_version IS 'Version of the warehouse''s layout.';
COMMENT ON COLUMN settings.country IS 'ISO 3166-1 code of the register''s country.';
COMMENT ON COLUMN settings.threshold_kg IS 'The mass handled from which a listed substance is reportable.';
COMMENT ON COLUMN settings.closed_through_year IS 'The last complete year; null if all are.';
COMMENT ON COLUMN settings.use_reported IS 'Whether declared figures replace computed ones.';

CREATE TABLE substances AS
SELECT substance, name_th, prtr_no, cas, formula, molar_mass_g_mol, source
FROM staged_substances
ORDER BY prtr_no, substance;
COMMENT ON TABLE substances IS 'The register''s list, its members, and off-list substances.';
COMMENT ON COLUMN substances.substance IS 'The substance''s name.';
COMMENT ON COLUMN substances.name_th IS 'Its name in Thai.';
COMMENT ON COLUMN substances.formula IS 'Chemical formula.';
COMMENT ON COLUMN substances.molar_mass_g_mol IS 'Molar mass, g/mol.';

CREATE TABLE regions AS
SELECT region, name, name_th, zone, zone_th FROM staged_regions
UNION ALL SELECT 'unassigned', 'Unassigned', 'ไม่ระบุพื้นที่', 'Unassigned', 'ไม่ระบุพื้นที่'
ORDER BY region;
COMMENT ON TABLE regions IS 'The provinces, and the region unassigned.';
COMMENT ON COLUMN regions.name IS 'Name in English.';
COMMENT ON COLUMN regions.name_th IS 'Name in Thai.';
COMMENT ON COLUMN regions.zone IS 'The part of the country that the province is in.';
COMMENT ON COLUMN regions.zone_th IS 'That part''s name in Thai.';

CREATE TABLE facilities AS
SELECT * EXCLUDE (file, line, written_region) FROM staged_facilities ORDER BY facility_id;
COMMENT ON TABLE facilities IS 'Every facility that is described or has figures. The contact columns are not public.';
COMMENT ON COLUMN facilities.registered IS 'Whether the inbox describes the facility.';
