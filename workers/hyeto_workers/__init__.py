"""What runs jobs: Celery in production, and a pool of processes when embedded."""
