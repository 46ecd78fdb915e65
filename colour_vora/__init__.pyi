from . import plotting as plotting
from .advice.advise import advise as advise
from .advice.result import Advice as Advice
from .advice.routes import Option as Option
from .calibration.camera_matrix import camera_matrix as camera_matrix
from .calibration.result import CameraMatrix as CameraMatrix
from .calibration.result import read_matrix as read_matrix
from .datasets.cameras import MSDS_CAMERAS as MSDS_CAMERAS
from .datasets.download import download_cameras as download_cameras
from .datasets.filters import SDS_FILTERS as SDS_FILTERS
from .evaluation.colour_error import ColourError as ColourError
from .evaluation.colour_error import colour_error as colour_error
from .evaluation.evaluate import evaluate as evaluate
from .evaluation.metamerism import (
    sensitivity_metamerism_index as sensitivity_metamerism_index,
)
from .evaluation.metrics import luther_residual as luther_residual
from .evaluation.metrics import orthonormal_basis as orthonormal_basis
from .evaluation.metrics import principal_angles as principal_angles
from .evaluation.metrics import projector as projector
from .evaluation.metrics import q_factor as q_factor
from .evaluation.metrics import vora_gradient as vora_gradient
from .evaluation.metrics import vora_hessian as vora_hessian
from .evaluation.metrics import vora_value as vora_value
from .evaluation.noise import NoiseModel as NoiseModel
from .evaluation.ranking import CameraScore as CameraScore
from .evaluation.ranking import rank_cameras as rank_cameras
from .evaluation.report import Report as Report
from .fabrication.catalogues.search import FilterStack as FilterStack
from .fabrication.catalogues.search import search_catalogue as search_catalogue
from .fabrication.coatings.design import optimise_coating as optimise_coating
from .fabrication.coatings.result import CoatedShots as CoatedShots
from .fabrication.coatings.result import CoatingDesign as CoatingDesign
from .fabrication.lamps import LampDesign as LampDesign
from .fabrication.lamps import optimise_lamp as optimise_lamp
from .fabrication.shots.design import optimise_shots as optimise_shots
from .fabrication.shots.result import ShotDesign as ShotDesign
from .fabrication.tolerances.analysis import Tolerance as Tolerance
from .fabrication.tolerances.analysis import analyse_tolerance as analyse_tolerance
from .inputs.writing import write_filter as write_filter
from .io.cameras import read_cameras as read_cameras
from .io.cameras import read_sensitivities as read_sensitivities
from .io.filters import read_filter as read_filter
from .io.filters import read_filters as read_filters
from .io.spectra import read_illuminants as read_illuminants
from .io.spectra import read_reflectances as read_reflectances
from .optimisation.comparison import CameraComparison as CameraComparison
from .optimisation.comparison import compare_cameras as compare_cameras
from .optimisation.design import optimise_filter as optimise_filter
from .optimisation.objectives.criterion import DeltaEObjective as DeltaEObjective
from .optimisation.objectives.regularised import (
    RegularisedObjective as RegularisedObjective,
)
from .optimisation.proof.certificate import Certificate as Certificate
from .optimisation.result import FilterDesign as FilterDesign
from .optimisation.trade_off import TradeOff as TradeOff
from .optimisation.trade_off import trade_off_curve as trade_off_curve
from .photographs.calibrate import calibrate as calibrate
from .photographs.correct import correct as correct
from .spectra.filters import SpectralFilter as SpectralFilter
from .spectra.grid import SPECTRAL_SHAPE_VORA as SPECTRAL_SHAPE_VORA
from .utilities.warning import ColourVoraWarning as ColourVoraWarning

__version__: str
