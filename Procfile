web: gunicorn dashboard.wsgi:server --config python:dashboard.serving.gunicorn_config --bind 0.0.0.0:$PORT
worker: celery --app dashboard.worker worker --without-gossip --without-mingle --without-heartbeat
