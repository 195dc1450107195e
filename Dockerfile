FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/microwaveprop \
    && /opt/microwaveprop/bin/pip install --no-cache-dir --constraint requirements.lock ".[dask,notify]"

FROM python:3.11-slim
# rasterio's wheel needs the system's expat.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 microwaveprop \
    && install -d -o microwaveprop /data
COPY --from=build /opt/microwaveprop /opt/microwaveprop
ENV PATH=/opt/microwaveprop/bin:$PATH MICROWAVEPROP_HOME=/data
USER microwaveprop
WORKDIR /data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["microwaveprop"]
CMD ["up", "--host", "0.0.0.0"]
