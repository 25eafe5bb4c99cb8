FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY service service
COPY worker worker
COPY client client
RUN python -m venv /opt/setcover \
    && /opt/setcover/bin/pip install --no-cache-dir --constraint constraints.txt '.[otel]'

FROM python:3.11-slim-bookworm
# Numba's cache is keyed on the CPU. Unless one is named here, there are kernels for any CPU and faster ones for AVX2.
ARG CPU_NAME=""
ENV PATH=/opt/setcover/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/setcover \
    NUMBA_CPU_NAME=$CPU_NAME \
    NUMBA_CPU_FEATURES="" \
    SETCOVER_PORTABLE_KERNELS=1 \
    SETCOVER_DATA_DIR=/var/lib/setcover
COPY --from=build /opt/setcover /opt/setcover
RUN groupadd --gid 10001 setcover && useradd --uid 10001 --gid 10001 --create-home setcover \
    && install -d -o setcover -g setcover /var/cache/setcover /var/lib/setcover
USER 10001:10001
WORKDIR /home/setcover
RUN NUMBA_CPU_NAME="${CPU_NAME:-generic}" setcover compile && setcover compile
EXPOSE 8000
ENTRYPOINT ["setcover"]
CMD ["up", "--host", "0.0.0.0"]
