"""A part of the validation page."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Row:
    figure: str
    published: str
    ours: str
    remark: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    rows: list[Row]

    def markdown(self) -> str:
        header = ["| Figure | Published | Ours | Remark |", "|---|---|---|---|"]
        lines = [f"| {' | '.join(astuple(row))} |" for row in self.rows]
        return "\n".join([f"## {self.title}", "", self.text, "", *header, *lines, ""])
