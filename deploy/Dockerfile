# From the top of the checkout: docker build -f deploy/Dockerfile -t rdm-filings .
FROM python:3.13-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/rdm \
    && /opt/rdm/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.13-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fontconfig fonts-liberation fonts-dejavu-core \
        tesseract-ocr tesseract-ocr-eng \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/rdm rdm
COPY --from=build /opt/rdm /opt/rdm
ENV PATH=/opt/rdm/bin:$PATH RDM_DATA_DIR=/var/lib/rdm PYTHONUNBUFFERED=1
USER rdm
WORKDIR /var/lib/rdm
EXPOSE 8000
CMD ["rdm", "serve", "--host", "0.0.0.0", "--port", "8000"]
