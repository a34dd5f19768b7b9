FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/taktline \
    && /opt/taktline/bin/pip install --no-cache-dir --constraint requirements.lock .
# A checkout may have CRLF line ends, or files that only their owner can read.
RUN tr -d '\r' < docker-entrypoint.sh > /opt/taktline/docker-entrypoint.sh \
    && chmod -R a+rX /opt/taktline

FROM python:3.13-slim
# With no setuid program, no process can gain privileges. `no-new-privileges` would not start under Docker's snap.
RUN useradd --uid 10001 --create-home taktline \
    && install --directory --owner taktline /var/cache/taktline \
    && find / -xdev -type f -perm /6000 -exec chmod a-s {} +
COPY --from=build /opt/taktline /opt/taktline
ENV PATH="/opt/taktline/bin:$PATH" \
    PYTHONUNBUFFERED=1 \
    TAKTLINE_CACHE_DIR=/var/cache/taktline
USER 10001
WORKDIR /home/taktline
RUN sh /opt/taktline/docker-entrypoint.sh python -c "from balancing.solver import warm_up; warm_up(print)"
EXPOSE 8000
ENTRYPOINT ["sh", "/opt/taktline/docker-entrypoint.sh"]
CMD ["taktline", "serve", "--host", "0.0.0.0"]
