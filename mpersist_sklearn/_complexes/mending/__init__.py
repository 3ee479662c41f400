"""Mending meshes: cutting polygons, welding corners and joining the parts of scenes."""
