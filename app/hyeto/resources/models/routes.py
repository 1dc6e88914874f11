from hyeto.resources.common.routes import work_router
from hyeto.resources.models.compute import MODELS

router = work_router(MODELS)
