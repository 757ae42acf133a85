"""An open-vocabulary detector, asked for handles in plain words. It needs the extra `vision`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from skills.errors import InputError, Problem
from skills.perception.detector import Detection, Detector, strongest
from skills.perception.geometric import GeometricDetector
from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array

DEFAULT_MODEL = "google/owlvit-base-patch32"

_QUERIES = ("a door handle", "a cabinet handle", "a drawer handle", "a door knob", "a handle")
_LOOKALIKES = ("a light switch", "a power socket", "a faucet", "a hinge")
_LEAST_SCORE = 0.1
_ISLAND_BONUS = 2.0  # by which a box's score grows where the geometric detector is sure of it too
_FAMILIES = ("owlvit", "owlv2")


class LearnedDetector(Detector):
    """OWL-ViT (Minderer et al., 2022) or OWLv2, by its name on the Hugging Face hub or from a folder."""

    NAME = "learned"
    RECOGNISES = True

    def __init__(self, model: str | None = None) -> None:
        super().__init__(model)
        try:
            import torch  # noqa: F401
            import transformers
        except ImportError as error:
            remedy = "Install Unlatch with the extra 'vision': pip install 'unlatch[vision]'."
            raise InputError(Problem(f"The detector 'learned' needs {error.name}", remedy)) from error
        name = model or DEFAULT_MODEL
        if name.startswith((".", "/", "~")) and not Path(name := str(Path(name).expanduser())).is_dir():
            raise InputError(
                Problem("No such folder", "Give a model's folder, or its name on the hub.", name)
            )
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        try:
            self._family = transformers.AutoConfig.from_pretrained(name).model_type
            if self._family not in _FAMILIES:
                cause = f"The model '{name}' is of the type '{self._family}'"
                raise InputError(Problem(cause, f"Give an OWL-ViT or OWLv2 model, such as {DEFAULT_MODEL}."))
            self._processor = transformers.AutoProcessor.from_pretrained(name)
            self._network = transformers.AutoModelForZeroShotObjectDetection.from_pretrained(name).eval()
        except (OSError, ValueError) as error:
            cause = f"The model '{name}' cannot be loaded: {str(error).partition(chr(10))[0]}"
            raise InputError(Problem(cause, "Check the name and the network, or give a folder.")) from error

    def detect(self, image: RgbdImage) -> list[Detection]:
        scores, boxes = self._infer(image)
        size = np.array((image.intrinsics.width, image.intrinsics.height))
        if self._family == "owlv2":  # pads the image to a square, where OWL-ViT stretches it
            size = np.full(2, size.max())
        centres, halves = boxes[:, :2] * size, boxes[:, 2:] * size / 2
        corners = np.hstack((centres - halves, centres + halves)) - 0.5
        as_handle, as_other = scores[:, : len(_QUERIES)].max(axis=1), scores[:, len(_QUERIES) :].max(axis=1)
        islands, found = GeometricDetector().detect(image), []
        for index in np.flatnonzero(
            (as_handle > as_other) & (as_handle * (1 + _ISLAND_BONUS) >= _LEAST_SCORE)
        ):
            box = Detection(*corners[index].tolist())
            agreement = max((island.score for island in islands if _are_alike(box, island)), default=0.0)
            if (score := float(as_handle[index]) * (1 + _ISLAND_BONUS * agreement)) >= _LEAST_SCORE:
                found.append(replace(box, score=min(score, 1.0)))
        return strongest(found)

    def _infer(self, image: RgbdImage) -> tuple[Array, Array]:
        """Each box's score for each query, and its centre and size as fractions of the image."""
        import torch
        from PIL import Image

        inputs = self._processor(
            text=[[*_QUERIES, *_LOOKALIKES]], images=Image.fromarray(image.colour), return_tensors="pt"
        )
        with torch.inference_mode():
            outputs = self._network(**inputs)
        return outputs.logits[0].sigmoid().numpy(), outputs.pred_boxes[0].numpy()


def _are_alike(box: Detection, island: Detection) -> bool:
    return box.overlap(island) > 0.5 and 0.5 < max(box.size) / max(*island.size, 1) < 2.5
