"""The 3-D views of an output folder, in PyVista. The pictures and `oilwedge view` both draw these."""

import io
import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from oilwedge.arrays import Array
from oilwedge.errors import CaseError
from oilwedge.postprocessing.pictures.bodies import Body, Mesh, read_body, read_whole
from oilwedge.postprocessing.pictures.styles import COLOUR_MAPS, colour_range, field_quantity
from oilwedge.postprocessing.text.quantities import Quantity, System

INK = "#1c2630"
EXAGGERATION = 0.07  # the largest displacement is drawn as about this share of the body's size
_FINE_MESH = 20_000  # cells, which are then too small to show their curvature
_SIZE, _FONT = [960, 760], 28  # pixels, of a picture of one scene
_UNIFORM = 1e-6  # K: a smaller range of temperature is round-off, and gets no picture


@dataclass(frozen=True)
class Scene:
    caption: str
    mesh: Mesh
    field: str
    shown: Quantity
    camera: tuple[Array, Array]  # the direction from the mesh to the eye, and up
    outline: Mesh | None = None  # of the undistorted body
    motion: Array | None = None  # points along an arrow that shows how the runner moves
    starved: Mesh | None = None  # the outline of that region
    part: str = "film"


@dataclass(frozen=True)
class Bearing:
    """What the views need to know of the case."""

    kind: str
    pads: int
    sense: int  # -1 if a negative speed mirrors the bearing
    backward: bool


def load_scenes(folder: Path, units: System) -> dict[str, Scene]:
    """By picture name. Raises `CaseError` if the folder holds no fields."""
    if not folder.is_dir():
        raise CaseError("is no folder; give one that `solve` wrote", file=str(folder))
    film = read_whole(folder, "film")
    if film is None:
        raise CaseError("holds no fields; give a folder that `solve` wrote without --no-fields", file=str(folder))
    try:
        case = tomllib.loads((folder / "resolved.toml").read_text(encoding="utf-8"))
        sense = -1 if case["operation"]["speed"].startswith("-") else 1
        bearing = Bearing(
            case["bearing"]["kind"], case["bearing"].get("pads", 1), sense, case["operation"].get("reversed", False)
        )
    except (OSError, ValueError, KeyError):
        raise CaseError("is missing or damaged; solve the case again", file=str(folder / "resolved.toml")) from None
    scenes = dict(_film_scenes(film, bearing, units))
    for name in ("solid", "runner"):
        if (body := read_body(folder, name)) is not None:
            found = (*_body_scenes(name, body, bearing, units), *_cut_scenes(name, body, bearing, units))
            part = _part(name, bearing) + ", in section" * _is_section(body)
            scenes |= {key: replace(scene, part=part) for key, scene in found}
    return scenes


def _part(name: str, bearing: Bearing) -> str:
    names = {"solid": ("pad", "bush" if bearing.pads == 1 else "pads"), "runner": ("collar", "shaft")}
    return names[name][bearing.kind == "journal"]


def _is_section(body: Body) -> bool:
    return bool(body.cell_type == pyvista.CellType.BIQUADRATIC_QUAD)


def _surface(mesh: Mesh) -> Mesh:
    """Flat facets that follow the curved cells."""
    return mesh.extract_surface(
        algorithm="dataset_surface", nonlinear_subdivision=2 if mesh.n_cells < _FINE_MESH else 1
    )


def _film_scenes(film: Mesh, bearing: Bearing, units: System) -> Iterator[tuple[str, Scene]]:
    whole = _surface(film)
    whole["pressure_Pa"] = np.maximum(whole["pressure_Pa"], film["pressure_Pa"].min())  # parabolas dip at a rupture
    if bearing.kind == "thrust" and film["land"].max() == 0:
        turned = [whole.rotate_z(360 * pad / bearing.pads) for pad in range(bearing.pads)]
        whole = pyvista.merge(turned, merge_points=False)
    camera, seen = (np.array([0, 0, -1]), np.array([0, 1, 0])), "looking at the pads"
    if bearing.kind == "journal":
        x, y, _ = film.points[film["pressure_Pa"].argmax()]
        camera, seen = (np.array([x, y, 0.8 * math.hypot(x, y)]), np.array([0, 1, 0])), "facing the peak pressure"
    elif bearing.kind == "slider":
        camera, seen = (np.array([0, 0, -1]), np.array([0, -bearing.sense, 0])), "looking at the pad"
    starved = None
    if "starved" in whole.point_data and film["starved"].any():
        starved = _edges(whole.clip_scalar(scalars="starved", value=0.5, invert=False))
    for name, field in (("pressure", "pressure_Pa"), ("film", "film_m"), ("temperature", "temperature_degC")):
        if field in whole.point_data and (name != "temperature" or np.ptp(whole[field]) > _UNIFORM):
            shown = field_quantity(field, units)
            caption = f"{shown.label} over the whole bearing, {seen}. The arrow shows the motion."
            caption += " Orange lines enclose the starved region." * (starved is not None)
            caption += " This is the loaded side." * ("slack" in film.cell_data)
            yield name, Scene(caption, whole, field, shown, camera, motion=_motion(whole, bearing), starved=starved)


def _is_ring(mesh: Mesh) -> bool:
    """Whether it surrounds the axis."""
    return bool(np.linalg.norm(mesh.center[:2]) < 0.3 * np.hypot(*mesh.points[:, :2].T).max())


def _motion(mesh: Mesh, bearing: Bearing) -> Array:
    return _forward(mesh, bearing)[:: -1 if bearing.backward else 1]


def _forward(mesh: Mesh, bearing: Bearing) -> Array:
    """An arrow's path: beside a pad, or around the axis."""
    (left, right), (_, top), (bottom, front) = np.reshape(mesh.bounds, (3, 2))
    steps, radii = np.linspace(-1, 1, 24), np.hypot(*mesh.points[:, :2].T)
    if bearing.kind == "slider":
        along = (left + right) / 2 + 0.25 * bearing.sense * (right - left) * steps
        return np.column_stack([along, 0 * steps + top + 0.06 * mesh.length, 0 * steps + bottom])
    if bearing.kind == "journal":
        radius, height, angles = max(0.55 * radii.min(), 0.3 * radii.max()), front, np.pi / 2 + 1.1 * steps
    elif _is_ring(mesh):
        radius, height, angles = 1.09 * radii.max(), bottom, np.pi / 4 + 0.35 * steps
    else:
        middle = math.atan2(mesh.center[1], bearing.sense * mesh.center[0])
        radius, height, angles = 1.08 * radii.max(), bottom, middle + 0.2 * mesh.length / radii.max() * steps
    return np.column_stack([bearing.sense * radius * np.cos(angles), radius * np.sin(angles), 0 * steps + height])


def _body_scenes(name: str, body: Body, bearing: Bearing, units: System) -> Iterator[tuple[str, Scene]]:
    part, is_section, is_round = _part(name, bearing), _is_section(body), bearing.kind == "journal"
    if is_section:
        what, camera = f"a section through the {part}", (np.array([0, -1, 0]), np.eye(3)[0 if is_round else 2])
        what += ", with the radius increasing upward" if is_round else ", with its face on top and its bore at the left"
    elif is_round:
        what, camera = f"the {part}, cut at the mid-plane", (np.array([-0.45, 0.5, 1]), np.array([0, 1, 0]))
    else:
        what, camera = "the pad" + "s" * _is_ring(body.mesh) + ", face up", _pad_camera(body.mesh, bearing)
    surface = _half(body, np.eye(3)[2], np.zeros(3)) if is_round and not is_section else _surface(body.mesh)
    motion = None if is_section else _motion(surface, bearing)
    if "temperature_degC" in surface.point_data and np.ptp(surface["temperature_degC"]) > _UNIFORM:
        shown = field_quantity("solid_temperature_degC", units)
        scene = Scene(f"Temperature of {what}.", surface, "temperature_degC", shown, camera, motion=motion)
        yield f"{name}_temperature", scene
    if "displacement_m" in surface.point_data and np.any(surface["displacement_m"]):
        surface["closing_m"] = (surface["displacement_m"] * _toward_film(name, surface.points, is_round)).sum(axis=1)
        factor = _exaggeration(surface, is_round)
        caption = f"Distortion of {what}, drawn {factor:,g} times too large. Grey lines show it undistorted."
        warped, shown = surface.warp_by_vector("displacement_m", factor=factor), field_quantity("closing_m", units)
        yield f"{name}_distortion", Scene(caption, warped, "closing_m", shown, camera, _edges(surface), motion)


def _is_imported(body: Body) -> bool:
    return bool(body.cell_type == pyvista.CellType.QUADRATIC_TETRA)


def _cut_scenes(name: str, body: Body, bearing: Bearing, units: System) -> Iterator[tuple[str, Scene]]:
    """The inside of a 3-D body: its stress, and the temperature of one that may have channels."""
    stressed = "von_mises_Pa" in body.mesh.point_data and np.any(body.mesh["displacement_m"])
    warm = (
        _is_imported(body)
        and bearing.kind != "journal"
        and np.ptp(body.mesh.point_data.get("temperature_degC", 0)) > _UNIFORM
    )
    if not (stressed or warm):
        return
    what, half, camera, motion = _cut_open(body, bearing, "von_mises_Pa" if stressed else "temperature_degC")
    if warm:
        shown = field_quantity("solid_temperature_degC", units)
        yield f"{name}_inside", Scene(f"Temperature of {what}.", half, "temperature_degC", shown, camera, motion=motion)
    if stressed:
        factor = _exaggeration(half, bearing.kind == "journal")
        caption = f"Stress in {what}, with its distortion drawn {factor:,g} times too large."
        warped, shown = half.warp_by_vector("displacement_m", factor=factor), field_quantity("von_mises_Pa", units)
        yield f"{name}_stress", Scene(caption, warped, "von_mises_Pa", shown, camera, _edges(half), motion)


def _cut_open(body: Body, bearing: Bearing, field: str) -> tuple[str, Mesh, tuple[Array, Array], Array]:
    """In words, the outside of what is left, its camera and its arrow. Of pads that differ, the one with the peak."""
    if bearing.kind == "journal":
        half = _half(body, np.eye(3)[2], np.zeros(3))
        return (
            "the wall, cut at the mid-plane",
            half,
            (np.array([-0.45, 0.5, 1]), np.array([0, 1, 0])),
            _motion(half, bearing),
        )
    pad = body.pad_with_peak(field)
    (eye, up), middle = _pad_camera(pad.mesh, bearing), pad.mesh.points.mean(axis=0)
    outward = middle * [1, 1, 0] if bearing.kind == "thrust" else np.array([0, bearing.sense, 0])
    half = _half(pad, -outward, middle)
    return (
        "the pad, face up and cut open along the motion",
        half,
        (eye - 0.45 * up, up),
        _motion(_surface(pad.mesh), bearing),
    )


def _half(body: Body, normal: Array, origin: Array) -> Mesh:
    """The outside of what lies behind a plane. A cut exactly along the mesh's own faces would have holes."""
    origin = origin + 1e-5 * body.mesh.length * normal / np.linalg.norm(normal)
    parts = [_surface(body.mesh).clip(normal, origin=origin), body.section(normal, origin).clean(tolerance=1e-6)]
    return pyvista.merge(parts, merge_points=False)


def _exaggeration(surface: Mesh, is_round: bool) -> float:
    largest = np.linalg.norm(surface["displacement_m"], axis=1).max()
    return float(f"{EXAGGERATION * surface.length / largest / (1 + is_round):.1g}")


def _pad_camera(body: Mesh, bearing: Bearing) -> tuple[Array, Array]:
    """From the bore and the trailing edge, above the face."""
    outward = np.array([*body.center[:2], 0.0]) if bearing.kind == "thrust" else np.array([0, bearing.sense, 0.0])
    outward = outward / size if (size := np.linalg.norm(outward)) > 1e-6 * body.length else np.eye(3)[0]
    ahead = np.cross([0, 0, bearing.sense], outward) if bearing.kind == "thrust" else np.array([bearing.sense, 0, 0])
    up = np.array([0, 0, -1])
    return 0.45 * ahead - outward + 0.95 * up, up


def _toward_film(name: str, points: Array, is_round: bool) -> Array:
    into_solid = np.array([0.0, 0.0, 1.0])
    if is_round:
        into_solid = points * [1, 1, 0] / np.maximum(np.hypot(*points[:, :2].T), 1e-12)[:, None]
    return -into_solid if name == "solid" else into_solid


def _edges(surface: Mesh) -> Mesh:
    return surface.clean().extract_feature_edges(40, non_manifold_edges=False, manifold_edges=False)


def plotter_of(scenes: list[Scene], *, off_screen: bool) -> Any:
    """One view for each scene, three to a row."""
    columns = min(len(scenes), 2 if len(scenes) == 4 else 3)
    rows = math.ceil(len(scenes) / columns)
    size = _SIZE if len(scenes) == 1 else [560 * columns, min(480, 1000 // rows) * rows]
    plotter = pyvista.Plotter(off_screen=off_screen, shape=(rows, columns), window_size=size, border=False)
    plotter.set_background("white")
    for index, scene in enumerate(scenes):
        plotter.subplot(*divmod(index, columns))
        _add(plotter, scene, index, font=_FONT if len(scenes) == 1 else 15)
        plotter.add_text(scene.part.capitalize().replace(", ", ",\n"), "upper_left", font_size=8, color=INK)
    return plotter


def _add(plotter: Any, scene: Scene, index: int, font: int) -> None:
    values = scene.shown.convert(np.asarray(scene.mesh[scene.field]))
    is_flat = min(np.ptp(scene.mesh.points, axis=0)) < 1e-9
    low, high = colour_range(scene.field, values)
    bar = {
        "title": f"{scene.shown.label}, {scene.shown.unit}{' ' * index}\n",  # bars of one title would be merged
        "color": INK,
        "fmt": f"%.{min(max(2 - math.floor(math.log10(high - low)), 0), 9)}f",
        "title_font_size": font,
        "label_font_size": font - 3,
        "position_x": 0.15,
        "position_y": 0.03,
        "width": 0.7,
        "height": 0.1,
        "font_family": "arial",
    }
    colours = {"scalars": values, "clim": (low, high), "cmap": COLOUR_MAPS[scene.field], "n_colors": 20}
    plotter.add_mesh(
        scene.mesh.copy(), scalar_bar_args=bar, lighting=not is_flat, ambient=0.72, diffuse=0.32, **colours
    )
    drawn = [scene.mesh.points]
    for lines, colour in ((_edges(scene.mesh), INK), (scene.outline, "#8b96a1"), (scene.starved, "#ff7f0e")):
        if lines is not None and lines.n_points:
            plotter.add_mesh(
                lines.tube(radius=(1 + (lines is scene.starved)) * 1e-3 * scene.mesh.length, n_sides=6),
                color=colour,
                lighting=False,
            )
            drawn.append(lines.points)
    if scene.motion is not None:
        size, heading = 0.04 * scene.mesh.length, scene.motion[-1] - scene.motion[-2]
        plotter.add_mesh(pyvista.lines_from_points(scene.motion).tube(radius=size / 14), color=INK)
        head = pyvista.Cone(center=scene.motion[-1], direction=heading, height=size, radius=size / 3, resolution=20)
        plotter.add_mesh(head, color=INK)
        drawn.append(scene.motion)
    _aim(plotter, np.concatenate(drawn), *scene.camera)


def _aim(plotter: Any, points: Array, toward_eye: Array, up: Array) -> None:
    """Fill the view above the colour bar."""
    back = toward_eye / np.linalg.norm(toward_eye)
    right = np.cross(up, back) / np.linalg.norm(np.cross(up, back))
    axes = np.array([right, np.cross(back, right), back])
    seen = points @ axes.T
    (width, height, depth), (across, down) = np.ptp(seen, axis=0), plotter.renderer.GetSize()
    half_height = max(height / 0.74, width / 0.9 * down / across) / 2
    centre = ((seen.min(axis=0) + seen.max(axis=0)) / 2 - [0, 0.2 * half_height, 0]) @ axes
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 3 * max(width, height, depth) * back, centre, axes[1]]
    plotter.camera.parallel_scale = half_height


def overview(scenes: list[Scene]) -> bytes:
    """All on one sheet, as PNG."""
    return _png(plotter_of(scenes, off_screen=True))


def _png(plotter: Any) -> bytes:
    image = io.BytesIO()
    plotter.screenshot(image)
    return image.getvalue()


class Window:
    """Draws one scene after another off the screen. A new window for each would cost more than the drawing."""

    def __init__(self) -> None:
        self._plotter = pyvista.Plotter(off_screen=True, window_size=_SIZE, border=False)
        self._plotter.set_background("white")
        # Without a graphics card it is most of the cost, and the report smooths a picture by showing it at half size.
        self._plotter.disable_anti_aliasing()

    def png(self, scene: Scene) -> bytes:
        plotter = self._plotter
        plotter.suppress_rendering = True  # or each change would be drawn
        plotter.clear_actors()
        plotter.scalar_bars.clear()
        _add(plotter, scene, 0, _FONT)
        plotter.suppress_rendering = False
        plotter.render()
        return _png(plotter)

    def warm_up(self) -> None:
        """Load OpenGL, the fonts and the shaders, with a lit body and a flat one."""
        camera, shown = (np.ones(3), np.eye(3)[2]), field_quantity("film_m", "si")
        for mesh in (pyvista.Cube(), pyvista.Plane()):
            mesh["film_m"] = mesh.points[:, 0]
            self.png(Scene("", mesh, "film_m", shown, camera, motion=mesh.points[:2]))
