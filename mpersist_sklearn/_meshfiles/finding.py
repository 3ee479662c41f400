"""Which files are meshes, and which reader each one gets."""

from collections.abc import Callable, Iterator
from pathlib import Path

from .formats import libraries, obj, off, ply, stl, tosca, xyz
from .formats.common import NotAMeshError, RawMesh

#: Tables of points. Files with the suffixes of `ANY_TABLES` often hold something else.
POINT_TABLES, ANY_TABLES = (".xyz", ".pts"), (".csv", ".tsv", ".txt", ".asc")
_READERS: dict[str, Callable[[bytes], RawMesh]] = {
    ".obj": obj.read,
    ".off": off.read,
    ".ply": ply.read,
    ".stl": stl.read,
    ".mat": tosca.read_mat,
    **dict.fromkeys(POINT_TABLES, xyz.read),
    **dict.fromkeys(ANY_TABLES, xyz.read_if_points),
}
_PAIRED = (".vert", ".tri")
SUFFIXES = (*_READERS, *_PAIRED, *libraries.SCENES, *libraries.GRIDS)
#: Formats of meshes, solids and scans that have no reader here.
_UNREAD = {
    ".3dm", ".3ds", ".3dxml", ".abc", ".amf", ".avs", ".bdf", ".blend", ".brep", ".byu", ".cgns",
    ".coff", ".ctm", ".drc", ".dxf", ".e57", ".ele", ".ex2", ".exo", ".f3grid", ".fbx", ".gii",
    ".gts", ".h5m", ".ifc", ".iges", ".igs", ".inp", ".las", ".laz", ".lwo", ".md2", ".mdpa",
    ".med", ".mz3", ".nas", ".noff", ".pcd", ".ptx", ".pvtp", ".pvtu", ".skp", ".smf",
    ".step", ".stp", ".su2", ".tet", ".u3d", ".ugrid", ".usd", ".usda", ".usdc", ".usdz", ".vol",
    ".vrm", ".vrml", ".vtkhdf", ".vtm", ".vtp", ".vts", ".wrl", ".x3d", ".xdmf", ".xmf", ".zae",
}  # fmt: skip
_PACKED = (".gz", ".bz2", ".xz", ".zip", ".zst")
#: For formats of scans, a call that gives their points as an array.
_ARRAY_FROM = {
    ".pcd": "Open3D's np.asarray(open3d.io.read_point_cloud(path).points)",
    **dict.fromkeys((".las", ".laz"), "laspy's laspy.read(path).xyz"),
    ".e57": "pye57",
}


def is_unread(path: Path) -> bool:
    """Is this a mesh in a format without a reader, or a compressed mesh?"""
    suffix, inner = path.suffix.lower(), Path(path.stem).suffix.lower()
    is_mesh = inner in (*SUFFIXES, *_UNREAD) and inner not in ANY_TABLES
    return suffix in _UNREAD or (suffix in _PACKED and is_mesh)


def no_reader(suffix: str) -> str:
    """Say what to do with a format that has no reader."""
    if call := _ARRAY_FROM.get(suffix):
        return f"{suffix} has no reader; give shape_pipeline the (n, 3) array of points from {call}"
    return f"{suffix} has no reader; convert them to PLY or OBJ"


def mesh_files(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[list[Path]]:
    """Yield the files that may hold each mesh, best first: a .mat, then its .vert or else .tri."""
    if folder.resolve() in above:  # A link that leads back up.
        return
    entries = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
    mats = {entry.stem for entry in entries if entry.suffix.lower() == ".mat"}
    pairs = {e.stem: e for end in (".tri", ".vert") for e in entries if e.suffix.lower() == end}
    for entry in entries:
        suffix = entry.suffix.lower()
        if entry.is_dir():
            yield from mesh_files(entry, (*above, folder.resolve()))
        elif suffix == ".mat" and entry.stem in pairs:
            yield [entry, pairs[entry.stem]]
        elif suffix in _PAIRED:
            if entry == pairs[entry.stem] and entry.stem not in mats:
                yield [entry]
        elif suffix in SUFFIXES or is_unread(entry):
            yield [entry]


def _partner(path: Path, suffix: str) -> Path:
    for spelling in (suffix, suffix.upper(), suffix.title()):
        if path.with_suffix(spelling).exists():
            return path.with_suffix(spelling)
    raise ValueError(f"{path.with_suffix(suffix).name} is missing; put it beside this file")


def read_raw(path: Path) -> RawMesh:
    """Read a file with the reader for its suffix."""
    suffix = path.suffix.lower()
    if suffix in _ARRAY_FROM:
        raise ValueError(no_reader(suffix))
    if suffix not in SUFFIXES:
        raise ValueError(f"unknown kind of file; use one of {', '.join(SUFFIXES)}")
    data = path.read_bytes()
    if not data.strip():
        raise (NotAMeshError if suffix in ANY_TABLES else ValueError)("the file is empty")
    if data.startswith(b"version https://git-lfs"):
        raise ValueError("the file is only a Git LFS pointer; run git lfs pull")
    if suffix in _PAIRED:
        return tosca.read_pair(*(_partner(path, part).read_bytes() for part in _PAIRED))
    return _READERS[suffix](data) if suffix in _READERS else libraries.read(path, data)


def with_companions(path: Path) -> list[Path]:
    """Return a file, and the others that its mesh may be read from."""
    if path.suffix.lower() in _PAIRED:
        return [_partner(path, suffix) for suffix in _PAIRED]
    return [path, *sorted(path.parent.rglob("*.bin"))] if path.suffix.lower() == ".gltf" else [path]
