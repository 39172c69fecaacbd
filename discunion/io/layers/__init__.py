"""Shapes for maps and drawings."""

LAYER_SUFFIXES = (".gpkg", ".shp", ".zip", ".fgb", ".parquet", ".geoparquet", ".geojson")
