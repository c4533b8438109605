FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY Cargo.toml Cargo.lock ./
COPY .cargo .cargo
COPY crates crates
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates git && rm -rf /var/lib/apt/lists/* \
    && useradd --system --user-group --home-dir /var/lib/ludus ludus && install -d -o ludus -g ludus -m 700 /var/lib/ludus
COPY --from=build /src/target/release/ludus /usr/bin/ludus
USER ludus
ENV LUDUS_DATA=/var/lib/ludus LUDUS_LOG=json
VOLUME /var/lib/ludus
EXPOSE 7700
ENTRYPOINT ["ludus"]
CMD ["start", "--listen", "0.0.0.0:7700"]
