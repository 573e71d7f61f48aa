"""Settings of the report and the explorer."""

from pydantic import Field

from popmomentum.config.base import Model


class ReportSettings(Model):
    """Settings of the report and the explorer."""

    title: str = Field("", description="The heading of the pages; by default, the dataset's name in words.")
    map: str | None = Field(
        None, description="A GeoJSON file of the regions, for the explorer. Countries need none."
    )

    def format_title(self, dataset: str) -> str:
        """Return the heading of a dataset's pages: `title`, or else its name in words."""
        if self.title:
            return self.title
        words = dataset.replace("_", " ").replace("-", " ")
        return words[:1].upper() + words[1:]
