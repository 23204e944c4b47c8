FROM python:3.11.13-slim-bookworm AS build
RUN python -m venv /opt/forewarn
ENV PATH=/opt/forewarn/bin:$PATH FOREWARN_CACHE=/opt/forewarn/cache
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[postgres]' \
    && forewarn fetch --browser-only \
    && chmod -R a+rX /opt/forewarn

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/forewarn /opt/forewarn
RUN useradd --uid 10001 --create-home forewarn \
    && install --directory --owner=forewarn --mode=700 /var/lib/forewarn
ENV PATH=/opt/forewarn/bin:$PATH FOREWARN_CACHE=/opt/forewarn/cache FOREWARN_HOME=/var/lib/forewarn
USER 10001
WORKDIR /var/lib/forewarn
CMD ["forewarn", "--help"]
