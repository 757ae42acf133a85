"""The `cameras` section of a robot file."""

from pydantic import Field

from skills.files.section import Section


class CameraFaults(Section):
    """How a simulated camera errs. The defaults are those of a stereo camera such as a RealSense D435."""

    noise: float = Field(default=0.005, ge=0, le=0.2)
    """Standard deviation of the depth at 1 m. It grows nearly with the square of the range (m)."""
    ripple: float = Field(default=0.003, ge=0, le=0.2)
    """Standard deviation at 1 m of the waves that a flat surface seems to have (m)."""
    bias: float = Field(default=0.01, ge=0, le=0.2)
    """Standard deviation of the depth's error at 1 m that stays all through a run (m)."""
    thinnest: int = Field(default=7, ge=0, le=50)
    """Anything narrower than this mostly takes the depth of its background (pixels)."""
    steepest_deg: float = Field(default=70.0, gt=0, le=90)
    """A surface seen at this slant returns half of its pixels; a dark one returns fewer."""
    mount_error: float = Field(default=0.003, ge=0, le=0.2)
    """Standard deviation of the camera's true position, along each axis (m)."""
    mount_error_deg: float = Field(default=0.4, ge=0, le=20)
    """Standard deviation of its true orientation, about each axis."""


class CameraDescription(Section):
    """An RGB-D camera whose depth is registered to its colour image."""

    link: str
    """The link that carries it."""
    position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Of the lens, in that link (m)."""
    rpy_deg: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """In that link. At zero it looks along x with z up, and a positive pitch looks down."""
    optical: bool = False
    """The link is an optical frame, which looks along z with y down."""
    width: int = Field(default=640, ge=64, le=4096)
    """Pixels."""
    height: int = Field(default=480, ge=48, le=4096)
    """Pixels."""
    field_of_view_deg: float = Field(default=70.0, ge=10, le=150)
    """Across the image's width."""
    min_range: float = Field(default=0.2, gt=0, le=2)
    """Anything nearer returns no depth (m)."""
    max_range: float = Field(default=6.0, gt=2, le=50)
    """Anything farther returns no depth (m)."""
    faults: CameraFaults = CameraFaults()
