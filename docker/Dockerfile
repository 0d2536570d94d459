# Both images must be of the same Debian release. The builder needs Rust 1.95 or later.
ARG BASE=docker.io/library/debian:bookworm-slim
ARG BUILDER=docker.io/library/rust:1.95-bookworm

FROM ${BUILDER} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
COPY . /src
RUN make -C /src package && cp /src/target/package/*.deb /pgbody.deb

FROM ${BASE}
COPY --from=build /pgbody.deb /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/pgbody.deb \
    && pg_dropcluster "$(ls /usr/lib/postgresql)" main \
    && rm -rf /tmp/pgbody.deb /var/lib/apt/lists/* \
    && install -d -o postgres -g postgres /data /models /var/run/postgresql
COPY demo/frame.ifc demo/questions.sql /demo/
COPY docker/start /usr/local/bin/start
ENV PGDATA=/data/cluster
USER postgres
WORKDIR /models
VOLUME /data
EXPOSE 5432
STOPSIGNAL SIGINT
ENTRYPOINT ["start"]
CMD ["-c", "listen_addresses=*"]
