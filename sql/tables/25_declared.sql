CREATE TABLE tri_forms AS
SELECT year, facility_id, substance, chemical_id, chemical, form_type, lineage FROM staged_tri_forms ORDER BY ALL;
COMMENT ON TABLE tri_forms IS 'Each US TRI form that stands, also those that state no amounts.';
COMMENT ON COLUMN tri_forms.chemical_id IS 'The CAS number or TRI category on the form.';
COMMENT ON COLUMN tri_forms.chemical IS 'The name on the form.';
COMMENT ON COLUMN tri_forms.form_type IS 'R states amounts. A states none, and so has no row in releases.';

CREATE TABLE declared_handling AS
SELECT year, facility_id, substance, kg, band, lineage FROM staged_declared_handling ORDER BY ALL;
COMMENT ON TABLE declared_handling IS 'The quantity handled as the facility declares it, to set beside handled.';
COMMENT ON COLUMN declared_handling.kg IS 'Kilograms handled; null if only a band is declared.';
COMMENT ON COLUMN declared_handling.band IS 'The declared band of form PRTR01.';

CREATE TABLE method_codes AS FROM staged_method_codes;
COMMENT ON TABLE method_codes IS 'Each method as other regimes code it.';
COMMENT ON COLUMN method_codes.name IS 'The method in words.';
COMMENT ON COLUMN method_codes.kyiv_code IS 'Kyiv Protocol and Europe: M measured, C calculated.';
COMMENT ON COLUMN method_codes.tri_code IS 'US TRI: M monitoring, C mass balance, E emission factor, O other.';
