"""The report of one operating point."""

import datetime
from collections.abc import Mapping, Sequence

import numpy as np

from oilwedge.case.tables.bearing import Journal
from oilwedge.models.film.roughness import CONTACT_RATIO
from oilwedge.models.geometry.sensors import sensor_places
from oilwedge.models.geometry.surface import make_surface
from oilwedge.postprocessing.fields.unwrapping import FlatFilm, unwrap
from oilwedge.postprocessing.pictures import plots
from oilwedge.postprocessing.pictures.drawing import bearing_drawing
from oilwedge.postprocessing.pictures.rendering import Picture
from oilwedge.postprocessing.pictures.routes import routes
from oilwedge.postprocessing.report.filing import add_clearance_ends, add_inputs
from oilwedge.postprocessing.report.record import Record
from oilwedge.postprocessing.text import description
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import System, quantity
from oilwedge.postprocessing.text.verdicts import add_verdicts

_HEADLINES = (
    "load_N min_film_m max_pressure_Pa max_film_temperature_degC total_power_W power_W drain_temperature_degC "
    "safety_factor contact_load_N side_flow_m3_s eccentricity_ratio friction_coefficient"
)
_COEFFICIENTS = ("stiffness_N_m", "damping_Ns_m", "fixed_pad_stiffness_N_m", "fixed_pad_damping_Ns_m")
_FILM_PICTURES = ("pressure", "film", "temperature")


class Draft:
    """The page, written while its 3-D pictures are still being drawn.

    Each of its sections is left out if the result has none of its subject. `drawing` is the bearing's, if it is made.
    """

    def __init__(
        self, result: Record, units: System, software: Mapping[str, str], drawing: tuple[bytes, str] | None = None
    ) -> None:
        self.result, self.units = result, units
        self.summary, self.case, self.fields = result.summary, result.case, result.fields
        case, today = self.case, datetime.date.today().isoformat()
        plain = {key: value for key, value in self.summary.items() if key not in _COEFFICIENTS}
        self.groups = description.summary_rows(plain, case, units)
        about = [description.bearing_name(case)] * bool(case.title.strip())
        about += [description.input_text("speed", case.operation.speed.text(), units), today]
        self.page = Page(description.title_of(case), " · ".join(about))
        add_verdicts(self.page, self.summary, case, units)
        self.page.figure(*drawing or bearing_drawing(case, units))
        self._for_verdict = self.page.gap()
        self.results()
        self.routes()
        self.film()
        self._for_bodies = self.page.gap()
        self.dynamics()
        self.accuracy()
        add_inputs(self.page, case, units)
        self.page.heading("Software")
        self.page.text(", ".join(f"{name} {version}" for name, version in software.items()))

    def finished(self, pictures: Mapping[str, Picture], warnings: Sequence[str]) -> str:
        """One self-contained HTML page."""
        self._verdict(self._for_verdict, warnings)
        if not description.is_per_width(self.case):
            names = _FILM_PICTURES[: 2 if isinstance(self.case.bearing, Journal) else None]  # its map has the rest
            for name in (name for name in names if name in pictures):
                self._for_film.figure(pictures[name].image, pictures[name].caption, half=True)
        if bodies := [picture for name, picture in pictures.items() if name not in _FILM_PICTURES]:
            self._for_bodies.heading("Solids")
            for picture in bodies:
                self._for_bodies.figure(picture.image, picture.caption, half=True)
        return self.page.html()

    def _table(self, group: str) -> None:
        if rows := self.groups.pop(group, None):
            self.page.table([""] * len(rows[0]), rows, title=group, align="lrlr", half=True)

    def _verdict(self, page: Page, warnings: Sequence[str]) -> None:
        count = f"{len(warnings) or 'no'} warning{'s' * (len(warnings) != 1)}"
        balances = "mass and heat balances" if "heat_imbalance" in self.summary else "mass balance"
        page.verdict(f"The solution converged with its {balances} closed, and has {count}.", warnings)
        keys = [key for key in _HEADLINES.split() if key in self.summary]
        keys = [key for key in keys if key != "power_W" or "total_power_W" not in keys][:6]
        page.cards(description.value_row(key, self.summary, self.case, self.units)[:3] for key in keys)

    def results(self) -> None:
        self.page.heading("Results")
        if description.is_per_width(self.case):
            self.page.text("The slider is infinitely wide, so forces, powers and flows are per unit of width.")
        for group in [group for group in self.groups if group not in ("Dynamics", "Balances", "Solution")]:
            self._table(group)
        header, pads = description.pad_table(self.summary, self.case, self.units)
        if pads:
            self.page.table(header, pads, title="Each pad", half=True)
        add_clearance_ends(self.page, self.summary, self.case, self.units)

    def routes(self) -> None:
        if (image := routes(self.summary, self.case, self.units)) is not None:
            self.page.heading("Where the oil and the heat go")
            unlimited = " There is no housing, so the fresh oil is whatever the films draw." * (
                self.case.housing is None
            )
            self.page.figure(image, f"From left to right, for the whole bearing.{unlimited}")

    def _marks(self, land: int | None) -> plots.Marks:
        """The sensors on one land, or on all."""
        surface, sensors = make_surface(self.case), self.case.sensor or ()
        places = [(sensor.name, *place) for sensor in sensors for place in sensor_places(sensor, surface)]
        return [(name, along, across) for name, on, along, across in places if land in (None, on)]

    def _legend(self, flat: FlatFilm, marks: plots.Marks) -> str:
        starved = flat.values.get("starved", np.zeros(1))
        legend = " Hatching marks the ruptured region." * bool(np.any(flat.values.get("ruptured", 0) > starved + 0.5))
        legend += " Orange cross-hatching marks the starved region." * bool(starved.any())
        return legend + " White dots are sensors." * bool(marks)

    def film(self) -> None:
        self.page.heading("Film")
        bearing = self.case.bearing
        if isinstance(bearing, Journal):
            films = {0: "inner film", 1: "outer film"} if bearing.floating_bush else {None: "film"}
            for land, name in films.items():
                self._unwrapped(unwrap(self.fields, land), name, self._marks(land))
        else:
            self._pad()
        self._for_film = self.page.gap()
        if isinstance(bearing, Journal):
            clearance = bearing.clearance + (bearing.floating_bush.radial_clearance if bearing.floating_bush else 0)
            image = plots.journal_position(
                self.summary["journal_position_m"], clearance, self.case.operation, self.units
            )
            mirrored = " The speed is negative, so x is mirrored against the drawing." * (self.case.operation.speed < 0)
            caption = f"The journal's centre in the circle of its cold, assembled clearance.{mirrored}"
            self.page.figure(image, caption, half=True)
        if "film_temperature_profile" in self.summary:
            image = plots.temperature_profile(self.summary["film_temperature_profile"], self.units)
            self.page.figure(image, "At the place where the film's mean temperature is highest.", half=True)
        if self.case.model.layered:
            peak, unit = description.value_row("max_film_temperature_degC", self.summary, self.case, self.units)[1:3]
            self.page.text(
                f"The film's temperature is mapped as its mean across the gap. The peak of {peak} {unit} is higher, "
                "as it is that of the hottest layer."
            )

    def _unwrapped(self, flat: FlatFilm, name: str, marks: plots.Marks) -> None:
        varying = [field for field in ("fill_fraction", "temperature_degC") if np.ptp(flat.values.get(field, 0)) > 1e-3]
        image = plots.film_maps(flat, "cylinder", ["pressure_Pa", "film_m", *varying], self.units, marks)
        against = "against" if self.case.operation.reversed else "with"
        self.page.figure(
            image, f"The {name}, unwrapped {against} the rotation.{self._legend(flat, marks)} Grey areas have no film."
        )
        self._contact(flat)
        across, length = flat.middle(), quantity("length_m", self.units)
        off_centre = f"{length.text(across)} {length.unit} from the mid-plane, where a groove runs"
        where = "in the mid-plane" if abs(across) < 1e-9 else off_centre
        self.page.figure(plots.section_lines(flat, "cylinder", across, self.units), f"The {name} {where}.")

    def _pad(self) -> None:
        """On each side of the collar, the pad with the thinnest film."""
        data, thinnest = self.fields.film.cell_data, self.fields.cell_gap.min(axis=1)
        sides = data.get("slack", 0 * data["land"])
        for side in np.unique(sides):
            cell = int(np.where(sides == side, thinnest, np.inf).argmin())
            pad = f"pad {data['pad'][cell]}" if data["pad"].max() > 1 else "a pad"
            pad += (" on the loaded side", " on the slack side")[side] * bool(sides.any())
            self._one_pad(int(data["land"][cell]), pad + ", which has the thinnest film" * bool(data["pad"].max() > 1))

    def _one_pad(self, land: int, pad: str) -> None:
        flat, chart, marks = unwrap(self.fields, land), self.fields.chart, self._marks(land)
        caption = "The film along the slider."
        if not description.is_per_width(self.case):
            fields = ["pressure_Pa", "distortion_m" if "distortion_m" in flat.values else "film_m"]
            notes = self._legend(flat, marks) + " The distortion has its best-fit plane removed." * (
                "distortion_m" in fields
            )
            heading = "left" if self.case.operation.reversed else "right"
            image = plots.film_maps(flat, chart, fields, self.units, marks)
            self.page.figure(image, f"The face of {pad}; the runner moves to the {heading}.{notes}")
            self._contact(flat)
            caption = f"The film along the middle of {pad}."
        caption += " Dotted lines are sensors." * bool(marks)
        caption += " The orange stretch is starved." * bool(np.any(flat.values.get("starved", 0) > 0.5))
        self.page.figure(plots.section_lines(flat, chart, flat.middle(), self.units, marks), caption)

    def _contact(self, flat: FlatFilm) -> None:
        if self.summary.get("contact_region_fraction"):
            fields = ["contact_pressure_Pa", "film_roughness_ratio"]
            caption = f"Hatching marks the contact region: a film under {CONTACT_RATIO} times the rms roughness."
            self.page.figure(plots.film_maps(flat, self.fields.chart, fields, self.units), caption)

    def dynamics(self) -> None:
        if "stiffness_N_m" not in self.summary:
            return
        self.page.heading("Dynamic coefficients")
        is_journal, rows = isinstance(self.case.bearing, Journal), []
        for key in (key for key in _COEFFICIENTS if key in self.summary):
            shown = quantity(key, self.units, per_width=description.is_per_width(self.case))
            rows.append((shown.label, *(shown.text(value) for row in self.summary[key] for value in row), shown.unit))
        directions = ["xx", "xy", "yx", "yy"] if is_journal else ["Normal to the film"]
        self.page.table(["", *directions, ""], rows, align="l" + "r" * len(directions) + "l", half=not is_journal)
        if stability := self.groups.pop("Dynamics", None):
            self.page.table([""] * len(stability[0]), stability, align="lrlr", half=True)
        axes = " Entry ij is the force along i against a motion along j; y points up, and the shaft turns from "
        axes += "y to x." if self.case.operation.reversed else "x to y."
        self.page.text(
            "For small motions, with temperature and distortion held at their steady values." + axes * is_journal
        )

    def accuracy(self) -> None:
        self.page.heading("Balances and convergence")
        rows = self.groups.pop("Balances") + self.groups.pop("Solution")
        self.page.table([""] * len(rows[0]), rows, align="lrlr", half=True)
        if len(self.result.residuals) > 1:
            image = plots.history(self.result.residuals, self.case.solver.tolerance)
            self.page.figure(image, "The change in each sweep over pressure, temperature and distortion.", half=True)
        self.page.text(description.error_note(self.summary))
