CREATE TABLE handled_materials AS
SELECT year, facility_id, substance, material, purchased_kg, from_stock_kg, share, kg * share AS kg, lineage
FROM staged_handled_materials SEMI JOIN new_handled USING (year, facility_id, substance)
ORDER BY year, facility_id, substance, material;
COMMENT ON TABLE handled_materials IS 'Each material''s part in the use of a substance. Not public.';
COMMENT ON COLUMN handled_materials.material IS 'The material that holds the substance.';
COMMENT ON COLUMN handled_materials.purchased_kg IS 'The mass of the material bought in the year.';
COMMENT ON COLUMN handled_materials.from_stock_kg IS 'Its opening stock less its closing stock.';
COMMENT ON COLUMN handled_materials.share IS 'The substance''s share of its mass, from 0 to 1.';
COMMENT ON COLUMN handled_materials.kg IS 'The substance used: (purchased_kg + from_stock_kg) x share.';
