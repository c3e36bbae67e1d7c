"""report.html: every item that the folder holds, whichever command made it."""

from pathlib import Path

import pandas as pd

from mmsim._paper.claims import disputed
from mmsim._paper.folder import Record
from mmsim._report.page import Section, write_page

HEADINGS = {
    **{f"fig{number}": f"Fig. {number}" for number in range(1, 11)},
    "table1": "Table I",
    "table2": "Table II",
    "claims": "Every claim",
}
_ABOUT = (
    "The figures, tables and claims of G. George, A. Lozano and M. Haenggi, “Massive MIMO Forward "
    "Link Analysis for Cellular Networks” (arXiv:1811.00110), computed afresh.",
    "A figure's precision is the largest half-width of the pointwise 95% bands of its simulated "
    "CDFs. The paper's is 0.0007. A curve that two figures share is simulated and timed once. "
    "These commands made the folder:",
)


def write_report(out: Path, record: Record) -> None:
    history = pd.DataFrame(
        {
            "command": each.command,
            "ran on": each.ran_on,
            "time": f"{each.seconds:,.0f} s" + ("" if each.finished else ", stopped early"),
        }
        for each in record.invocations
    )
    sections = [Section("How this was made", text=_ABOUT, table=history)]
    if claims := record.entries.get("claims"):
        text = [f"{claims.text[0]} These do not plainly hold. The last section has them all."]
        sections.append(Section("Findings", text=text, table=pd.DataFrame(disputed(claims))))
    for item, heading in HEADINGS.items():
        if entry := record.entries.get(item):
            picture = out / f"{item}.png"
            images = [picture] if picture.name in record.files and picture.is_file() else []
            table = pd.DataFrame(entry.rows) if entry.rows else None
            sections.append(Section(heading, text=entry.text, images=images, table=table))
    write_page(out / "report.html", "The paper, reproduced", sections)
