from colour_vora.inputs.cameras import open_cameras
from colour_vora.optimisation.objectives.criterion import as_criterion, objectives_for


def loss_of(camera, objective):
    """The function that the solvers see."""
    cameras = open_cameras(camera, None, None)
    (loss,) = objectives_for(as_criterion(objective, cameras), cameras)
    return loss
