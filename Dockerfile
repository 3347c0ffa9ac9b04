FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml README.md ./
COPY config config
COPY tables tables
COPY vtsguard vtsguard
RUN python -m venv /opt/vtsguard \
    && /opt/vtsguard/bin/pip install --quiet --no-cache-dir . \
    && /opt/vtsguard/bin/pip uninstall --quiet --yes pip setuptools

FROM python:3.11-slim
RUN useradd --system --uid 10110 --user-group --no-create-home vtsguard \
    && install -d -o vtsguard -g vtsguard /var/lib/vtsguard
COPY --from=build /opt/vtsguard /opt/vtsguard
ENV PATH=/opt/vtsguard/bin:$PATH
USER 10110:10110
WORKDIR /var/lib/vtsguard
VOLUME /var/lib/vtsguard
EXPOSE 8080 10110/udp
HEALTHCHECK --interval=10s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8080/healthz', timeout=3)"]
ENTRYPOINT ["vtsguard"]
CMD ["run", "/etc/vtsguard/canal.toml"]
