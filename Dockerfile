# Not yet built or run: no container engine was at hand. It installs the package as `npm run check-package` does.
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --include=dev && npm pack --pack-destination /tmp

FROM node:22-bookworm-slim
WORKDIR /opt/settledesk
RUN --mount=from=build,source=/tmp,target=/packed \
  npm install /packed/settledesk-*.tgz && npm cache clean --force && install -d -o node -g node -m 700 /data
ENV PATH=/opt/settledesk/node_modules/.bin:$PATH
USER node
# Without DATABASE_URL, the embedded database and the secrets go to /data/.settledesk.
WORKDIR /data
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["settledesk"]
CMD ["serve", "--host", "0.0.0.0"]
