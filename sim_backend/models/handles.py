"""Finding a leaf's handle from its shape."""

from sim_backend.models.assembly import Assembly, Body, Joint
from sim_backend.models.document import error_at
from sim_backend.spec import ModelHandle


def require_handle(assembly: Assembly, joint: Joint, leaf: Body) -> ModelHandle:
    raise error_at(joint.element, f"No handle was found on '{joint.name}'", "Give mechanism.handle.")
