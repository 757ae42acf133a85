"""What the robot assumes of doors and of tools until it has measured them. A scenario's `priors` set it."""

from pydantic import Field

from skills.files.section import Section


class DoorPriors(Section):
    """The defaults cover the doors and furniture of homes and offices."""

    max_radius: float = Field(default=1.25, gt=0, le=5)
    """From hinge to handle, on the widest door (m)."""
    min_radius: float = Field(default=0.09, gt=0, le=1)
    """The same on the narrowest. A tighter circle is the tool rolling round the handle (m)."""
    min_room_door_radius: float = Field(default=0.5, gt=0, le=5)
    """A door with a smaller radius is furniture (m)."""
    max_overhang: float = Field(default=0.16, ge=0, le=1)
    """How far a leaf may reach beyond its handle (m)."""
    max_front_width: float = Field(default=1.2, gt=0, le=5)
    """Of a drawer or a flap (m)."""
    max_travel: float = Field(default=1.5, gt=0, le=5)
    """Of a drawer or a sliding door (m)."""
    max_reveal: float = Field(default=0.15, ge=0, le=1)
    """How far from the wall's face a door may hang (m)."""
    leaf_thickness: float = Field(default=0.04, gt=0, le=0.3)
    """Of a room door (m)."""
    handle_standoff: float = Field(default=0.055, ge=0, le=0.3)
    """From the leaf's face to the middle of a room door's handle (m)."""
    min_handle_thickness: float = Field(default=0.003, gt=0, le=0.05)
    """Fingers that close farther than this hold nothing (m)."""
    max_recess: float = Field(default=0.045, gt=0, le=0.3)
    """The depth of a recessed handle (m)."""
    min_closer_force: float = Field(default=5.0, gt=0, le=100)
    """Of a door closer, at the handle (N)."""
    max_closer_force: float = Field(default=48.0, gt=0, le=1000)
    """The same with its friction. A door that has withstood no more is never called locked (N)."""
    max_latch_depth: float = Field(default=0.06, ge=0, le=0.3)
    """How far a leaf may have to move before its bolt can be let back (m)."""
    max_press_travel: float = Field(default=0.025, ge=0, le=0.2)
    """How far a push bar goes in (m)."""
    max_lever_thickness: float = Field(default=0.034, gt=0, le=0.2)
    """A thicker grip is tried as a knob first (m)."""
    max_knob_torque: float = Field(default=1.4, gt=0, le=20)
    """A handle that has withstood no more is never taken to be locked fast (Nm)."""
    max_play_deg: float = Field(default=12.0, ge=0, le=45)
    """A handle that stops this soon does not turn that way."""
    max_turn_deg: float = Field(default=125.0, gt=0, le=360)
    """Beyond this, the fingers are slipping round the handle."""
    max_normal_error_deg: float = Field(default=20.0, ge=0, le=45)
    """By how much the scan may correct the normal that the robot is told."""


class ToolPriors(Section):
    hook_force: float = Field(default=5.0, ge=0, le=100)
    """With which a hook is pressed on to the handle (N)."""
    hook_clearance: float = Field(default=0.03, gt=0, le=0.3)
    """How far a hook moves aside to come off the handle (m)."""
    finger_clearance: float = Field(default=0.03, gt=0, le=0.3)
    """How far the fingers open to let go, both sides together (m)."""
    contact_force: float = Field(default=0.7, gt=0, le=50)
    """A hook that feels less than this is not on the handle (N)."""


class Priors(Section):
    door: DoorPriors = DoorPriors()
    tool: ToolPriors = ToolPriors()
