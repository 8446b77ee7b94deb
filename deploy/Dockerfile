# One image for the coordinator and the workers. From the top of the checkout:
#   docker build -f deploy/Dockerfile -t hmm .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.*.props ./
COPY samples samples
COPY src src
RUN dotnet publish src/Hmm.Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY deploy/probe.sh /app/
RUN install -d -o 1654 /data /store
# The base image's unprivileged user, by number so that Kubernetes can see that it is not root.
USER 1654
WORKDIR /data
ENV PATH=/app:$PATH ASPNETCORE_HTTP_PORTS=
EXPOSE 8080
ENTRYPOINT ["hmm"]
CMD ["serve", "--urls", "http://+:8080"]
