from colour_vora.inputs.cameras import open_cameras
from colour_vora.optimisation.objectives.goal import as_goal


def loss_of(camera, objective):
    """The function that the solvers see."""
    system = open_cameras(camera, None, None)
    return as_goal(objective, system).objective(system)
