using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Dikin.Cluster;

/// <summary>Has both ends of every connection show a certificate from one of the cluster's own authorities.</summary>
internal static class MutualTls
{
    public static void Configure(TlsOptions tls, ClusterSettings settings)
    {
        tls.LocalCertificate = settings.Certificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;

        // Workers are found by address and come and go, so the authority vouches for membership and no host name is checked.
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "dikin";
        tls.RemoteCertificateValidation = (certificate, _, _) => IsTrusted(certificate, settings.TrustedAuthorities);
    }

    public static bool IsTrusted(X509Certificate2 certificate, IReadOnlyList<X509Certificate2> authorities)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities.ToArray());
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
