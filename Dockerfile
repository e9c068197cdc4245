# One image for `callboard api`, `worker`, `migrate` and the other commands. docs/deployment.md says how to run it.
ARG NODE_VERSION=20

FROM node:${NODE_VERSION}-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run prepare && npm prune --omit=dev --ignore-scripts --no-audit --no-fund
# The programs of `callboard dev`, and the ffmpeg that Debian's replaces.
RUN rm -rf node_modules/@embedded-postgres node_modules/@ffmpeg-installer

FROM node:${NODE_VERSION}-bookworm-slim
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates ffmpeg tini \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/db/migrations db/migrations
COPY --from=build /app/models models
COPY --from=build /app/optional optional
RUN chmod +x dist/cli/main.js \
  && ln -s /app/dist/cli/main.js /usr/local/bin/callboard \
  && install -d -o node -g node /data

ENV NODE_ENV=production HOST=0.0.0.0 MONITOR_HOST=0.0.0.0 DATA_DIR=/data CACHE_DIR=/data/cache
# The user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 3000
# tini passes SIGTERM on, and reaps what ffmpeg and the XML sandbox leave behind.
ENTRYPOINT ["tini", "--", "callboard"]
CMD ["api"]
