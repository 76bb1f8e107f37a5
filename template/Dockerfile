# Run `npm install` first.
ARG NODE_IMAGE=node:24-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /game
# The image gets the very Keelson that is installed here, since the folder, tarball or repository that it came from
# may be out of the build's reach. The lock file still pins all the rest.
COPY node_modules/keelson /keelson
COPY package.json package-lock.json ./
RUN cd /keelson && rm -rf site && npm pkg delete scripts devDependencies \
  && cd /game && npm pkg set dependencies.keelson=file:/keelson \
  && node -e 'const lock = require("./package-lock.json"); delete lock.packages["node_modules/keelson"]; \
    fs.writeFileSync("package-lock.json", JSON.stringify(lock))' \
  && npm install --install-links --ignore-scripts --no-audit --no-fund
COPY . /source
RUN rm -rf /source/node_modules /source/package*.json && cp -r /source/. . \
  && npm run build \
  && npm pkg delete devDependencies \
  && npm prune --omit=dev --legacy-peer-deps --install-links --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
ENV NODE_ENV=production HOST=0.0.0.0 PORT=2567 DATA_DIR=/data PATH=/game/node_modules/.bin:$PATH
WORKDIR /game
COPY --from=build /game .
RUN mkdir /data && chown node:node /data
USER node
VOLUME /data
EXPOSE 2567
# With no shell or npm in between, SIGTERM reaches the server, which saves every world before it exits.
ENTRYPOINT ["keelson"]
CMD ["serve", "--config", "keelson.json"]
